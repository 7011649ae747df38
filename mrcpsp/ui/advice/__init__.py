"""The advice on Overview: its job, its list of actions, and the reasons for each."""
