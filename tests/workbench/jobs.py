"""Work for the background process, which must be able to import it."""

import os
import time


def endless(progress):
    while True:
        progress("working", 0.5)
        time.sleep(0.005)


def deaf(progress):
    progress("working", 0.5)
    time.sleep(600)


def own_process(progress):
    return os.getpid()
