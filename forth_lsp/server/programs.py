"""Decides which programs to record for the values in a file."""

import os
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from analyzer.language.effect import Effect
from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project
from forth_lsp.slicing import slices_of
from forth_lsp.workspace import Folder
from runtime.jobs import Job, Record
from runtime.styles import seems_to_have_tests

_MOST_OTHER_PROGRAMS = 6
_MOST_PROGRAMS_TRIED = 30
_USERS_AT_ONCE = 4


class Programs(NamedTuple):
    """Those that may run a file's words, the likeliest first."""

    own: Record
    """Its effects are left for the run to add, as they are slow to find."""
    tests: tuple[Record, ...] = ()
    others: tuple[Record, ...] = ()
    is_whole: bool = True


def known_effects(analysis: FileAnalysis) -> dict[str, Effect]:
    return {one.word.name.lower(): one.word.effect for one in analysis.definitions if one.word.effect}


def programs_of(folder: Folder, path: str, known: dict[object, Any]) -> Programs:
    """`known` lasts until the next change. `with_users` must add the programs, where users are many."""
    if (key := (Programs, path)) not in known:
        own = Record(_loading(folder, folder.job(path), path), {}, keep=True)
        known[key] = Programs(own, is_whole=False)
        if len(folder.project.users_of(path)) <= _USERS_AT_ONCE:
            with_users(folder, path, known)
    programs: Programs = known[key]
    return programs


def with_users(folder: Folder, path: str, known: dict[object, Any]) -> Programs:
    """This may read each program that uses the file."""
    programs: Programs = known[Programs, path]
    if programs.is_whole:
        return programs
    project, own = folder.project, programs.own.job
    users = sorted(project.users_of(path), key=lambda one: _distance(project, one, path))
    tested = [one for one in users if seems_to_have_tests(project.text(one) or "", own.checks)]
    # The root of a program stands for all its files.
    homes = dict.fromkeys(map(project.planner.graph.roots_of, users))
    untested = (roots[-1] for roots in homes if not slices_of(project, roots).share_little)
    taken, callers = {own.program}, _callers(project, own, path)

    def jobs_for(users: Iterable[str], have_tests: bool) -> Iterator[Job]:
        for user in users:
            job = _loading(folder, own._replace(plan=tuple(project.load_plan(user))), user)
            found = _callers(project, job, path)
            if job.program not in taken and (found if have_tests else found - callers):
                taken.add(job.program)
                callers.update(found)
                yield job

    tests = [*jobs_for(tested, True)]
    others = [*islice(jobs_for(islice(untested, _MOST_PROGRAMS_TRIED), False), _MOST_OTHER_PROGRAMS)]
    # A plan that another begins with tells nothing more.
    begun = {job.plan[:size] for job in (own, *tests, *others) for size in range(1, len(job.plan))}
    records = (tuple(Record(job, {}) for job in jobs if job.plan not in begun) for jobs in (tests, others))
    known[Programs, path] = programs = Programs(programs.own, next(records), next(records))
    return programs


def _callers(project: Project, job: Job, path: str) -> set[str]:
    """The file, if the job loads it, and those that the job loads and that use its words at any remove."""
    files = slices_of(project, job.plan).loaded(job.skipped).files
    outlines = {one: project.planner.index.outline(one) for one in files}
    found = [path] if path in files else []
    for one in found:
        defined = outlines.pop(one).defined
        found += [other for other in outlines if other not in found and defined & outlines[other].needed]
    return set(found)


def _distance(project: Project, user: str, path: str) -> tuple[int, bool]:
    """A file is the nearer, the more of the other's words it uses, and if it names that file."""
    index = project.planner.index
    used = index.outline(user).needed & index.outline(path).defined
    return -len(used), os.path.basename(path) not in index.of(user).text


def _loading(folder: Folder, job: Job, wanted: str) -> Job:
    """A program is the same whichever of its files asks for it, unless its tests are run file by file."""
    slices = slices_of(folder.project, job.plan)
    skipped = slices.skipped_for([wanted]) if slices.share_little else frozenset()
    return job._replace(folders=tuple(folder.search_folders(job.plan[-1])), skipped=skipped)
