"""Tables: the sparse recurrence, on any tree."""
