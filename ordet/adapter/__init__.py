"""From any input to each method's task, and from what they find to a ranked comparison."""
