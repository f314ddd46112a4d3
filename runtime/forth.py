"""A machine with its compiler, text interpreter and tester: all that a built-in word can reach."""

from analyzer.language.words.dialects import Target
from runtime.compiler.python import Compiler
from runtime.host import Host
from runtime.interpreter import Interpreter
from runtime.machine import Machine
from runtime.tester import Tester


class Forth(Machine):
    def __init__(self, target: Target, host: Host, optimising: bool = True) -> None:
        super().__init__(target, host)
        self.compiler = Compiler(self, optimising)
        self.interpreter = Interpreter(self)
        self.tester = Tester(self.interpreter)
