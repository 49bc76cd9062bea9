"""The pseudo-Boolean formats: OPB, and WBO with its soft constraints."""
