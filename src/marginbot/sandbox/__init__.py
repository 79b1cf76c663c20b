"""Strict local stand-ins for outside services, and the rehearsals that use them."""
