"""Runs flow graphs over symbolic stacks, and judges what comes out."""
