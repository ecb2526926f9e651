"""The open document, its solving, and what is remembered. No widgets."""
