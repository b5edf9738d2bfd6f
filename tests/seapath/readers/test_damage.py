"""Mutated files of every format that is parsed here, in a process with limits on its time and memory."""

import contextlib
import io
import random
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from seapath import InputError
from seapath.bundled import EXAMPLES
from seapath.readers import recognise
from seapath.readers.reading import FileWarning, NeedsChoice
from seapath.readers.recognise import KINDS, kind_of, read_as

resource = pytest.importorskip("resource")
MUTATIONS_PER_FILE = 15
MAX_SECONDS = 120
MAX_BYTES = 4 * 2**30
SPLINTERS = [b"", b" ", b"\t", b"\n", b"9" * 400, *b', ; " # - . : 0 1,000 1e308 -1e308 -9999 nan <'.split()]
TYPED = ["50, -5", "95 400", "UTC+1", "Europe/Oslo", "4", "?"]


def sound_files():
    mat = io.BytesIO()
    scipy.io.savemat(
        mat, {"prop_fact_final": -np.ones((2, 3)), "range_vec": [0, 200, 400], "z_user": [5.0, 9]}
    )
    examples = ("profile.csv", "sounding.txt", "measurement.csv", "terrain.txt", "paper.toml")
    return [
        *((EXAMPLES / name).read_bytes() for name in examples),
        *(path.read_bytes() for path in sorted(Path(__file__).with_name("faults").iterdir())),
        b"#ZZM00000001 2000 07 01 12 1130 2\n21 0 101400B 8 214B-9999 32 0 0\n"
        b"20 0 100790 -9999 208 800 28 0 0\n",
        b"Range(km)\t\t\tPath Loss(dB)\tFree-space loss(dB)\n0\t\t\tNaN\t\t\t-Inf\n5\t\t\t140\t\t\t116\n",
        b"Data Type: Sonde\nUTC Launch Time (y,m,d): 2015, 07, 04, 02:59:33\nTime Press Temp Dewpt Alt Qp\n"
        b"sec mb C C m code\n-- -- -- -- -- --\n0 1012 24 20 8 1\n9 1000 23 19 112 1\n",
        b"Time zone: Europe/Oslo\nYear,DOY,hour,air temp (C),SST (C),RH,u10 (m/s),v10 (m/s),lat,lon\n"
        b"2024,61,1.5,20,21,70,3,4,60,4\n2024,61,2.5,20,21,70,3,4,60,4\n",
        b"time (days since 1950-01-01 0:0:0),ATMP,WTMP,DEWP,WSPD\n27000.5,20,21,15,6\n27001.5,20,21,15,6\n",
        b"time,ATMP,WTMP,DEWP,WSPD\n1 Mar 2024 10:00 CET,20,21,15,6\n1 Mar 2024 11:00 CET,20,21,15,6\n",
        b"x_m,y_m,z_m\n500000,4100000,0\n500300,4100400,20\n500600,4100800,0\n",
        b'title = "A"\n[atmosphere]\nkind = "stations"\n[[atmosphere.stations]]\nrange_km = 0\n',
        b"MATLAB 5.0 MAT-file".ljust(116) + mat.getvalue()[116:],  # without the time of writing
    ]


def mutated(content, chance):
    for _ in range(chance.randint(1, 4)):
        start = chance.randint(0, len(content))
        copied = content[chance.randint(0, len(content)) :][: chance.randint(1, 80)]
        splinter = chance.choice([chance.choice(SPLINTERS)] * 3 + [copied, chance.randbytes(3)])
        content = content[:start] + splinter + content[start + chance.choice([0, 1, 3, 10, 40, 400]) :]
    return content


def read_with_any_answers(kind, content, chance):
    answers = {}
    for _ in range(4):
        try:
            return read_as(kind or kind_of(content, answers), content, answers)
        except NeedsChoice as asked:
            changed = (choice for choice in asked.choices if choice.value is None or chance.random() < 0.05)
            answers |= {choice.key: chance.choice(choice.options or TYPED) for choice in changed}
    return None


def run(seed, mutations):
    """Print how many files were read. Any fault but an InputError ends the process."""
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", FileWarning)
    recognise.MAX_TRIALS = 6  # the random answers try the rest
    chance, count = random.Random(seed), 0
    for sound in sound_files():
        for _ in range(3 if sound.startswith(b"MATLAB") else mutations):  # which starts a process each time
            content, kind = mutated(sound, chance), chance.choice([None] * 12 + list(KINDS))
            try:
                with contextlib.suppress(InputError):
                    count += read_with_any_answers(kind, content, chance) is not None
            except Exception as fault:
                fault.add_note(f"As {kind}: {content!r}")
                raise
    print(count)


def test_no_damage_and_no_answer_gives_anything_but_an_input_error():
    command = [sys.executable, __file__, "0", str(MUTATIONS_PER_FILE)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=MAX_SECONDS)
    assert done.returncode == 0, done.stderr
    assert int(done.stdout) > MUTATIONS_PER_FILE * len(sound_files()) / 5


if __name__ == "__main__":
    with contextlib.suppress(ValueError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_BYTES, MAX_BYTES))
    run(*map(int, sys.argv[1:]))
