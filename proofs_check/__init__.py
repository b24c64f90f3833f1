"""Claims, the search for certificates, the kernel that accepts them, and the ledger of the paper."""
