"""Threads, worker processes, progress and cancelling. It knows no astronomy."""
