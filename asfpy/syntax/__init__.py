"""Sources and diagnostics; the module grammar; reading and printing mixfix terms."""
