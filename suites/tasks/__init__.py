"""A module for each task: its signature, its checks and how it draws on families."""
