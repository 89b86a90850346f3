"""Building blocks that methods of several topics share."""
