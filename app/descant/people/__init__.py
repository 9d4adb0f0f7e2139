"""Who may change a store: accounts, their roles, their sessions, and each vocabulary's policy on review."""
