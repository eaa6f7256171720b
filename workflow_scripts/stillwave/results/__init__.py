"""What steps write and read: tables, statuses, features, and the running step."""
