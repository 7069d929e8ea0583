"""What the indices of shares have in common: securities, actions, prices, sets of weights and reopening."""
