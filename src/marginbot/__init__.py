"""The margin desk for a brokerage on the Tehran Stock Exchange."""
