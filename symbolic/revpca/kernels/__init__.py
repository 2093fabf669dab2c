"""The class Kernel, its base class Automaton, and the checking of the entries that users give."""
