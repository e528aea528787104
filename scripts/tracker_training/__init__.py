"""Invents performances, and teaches the tracker's network to judge them."""
