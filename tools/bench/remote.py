"""Starts the world in a second process. Its modules stay out of this one, which is measured."""

import asyncio
import contextlib
import multiprocessing


def _serve(pipe, members, chat):
    from tools.bench.world import serve

    serve(pipe, members, chat)


@contextlib.contextmanager
def remote(members, chat):
    """Yields `ask`, where `await ask("burst")` calls that method of the world."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, members, chat), daemon=True)
    process.start()
    theirs.close()

    async def ask(*order):
        ours.send(order)
        return await asyncio.to_thread(ours.recv)

    try:
        yield ask
    finally:
        process.kill()
        process.join()
