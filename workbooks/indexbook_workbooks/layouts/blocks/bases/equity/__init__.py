"""The sheets that both baskets of shares have: days, securities, sets, actions, prices and composition."""
