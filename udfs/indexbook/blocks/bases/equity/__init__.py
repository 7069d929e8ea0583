"""What both baskets of shares are made of: securities, actions, prices, sets of weights and their accounts."""
