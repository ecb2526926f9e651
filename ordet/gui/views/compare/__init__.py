"""The Compare tab: how each method does on the open rows."""
