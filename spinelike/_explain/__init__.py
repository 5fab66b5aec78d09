"""Puts the equations into the modeller's words: those of an entity, those of a name, and those that cannot hold."""
