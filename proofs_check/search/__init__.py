"""Searches for certificates and for witnesses. Nothing here is trusted: the kernel checks what they find."""
