"""A contract for import-linter, whose own looks only at whole packages."""

from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, fields, output


class NoCircles(Contract):
    packages = fields.ListField(subfield=fields.StringField())

    def check(self, graph, verbose):
        modules = [one for one in graph.modules if one.partition(".")[0] in self.packages]
        try:
            TopologicalSorter(
                {one: graph.find_modules_directly_imported_by(one) for one in modules}
            ).prepare()
        except CycleError as error:
            return ContractCheck(kept=False, metadata={"circle": error.args[1]})
        return ContractCheck(kept=True)

    def render_broken_contract(self, check):
        output.print_error(" is imported by ".join(check.metadata["circle"]))
