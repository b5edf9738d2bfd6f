"""Peak memory of `ductlab sweep` over 10,000 cases, beside the size of the file that it writes."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from seapath.bundled import EXAMPLES

#: The memory is that of the result, so the cases share their solutions to save time.
VARY = ("link.rx_height_m=1:50:1", "link.frequency_ghz=1:1.9:0.1", "absorption.water_vapour_g_m3=1:20:1")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        output, peak = Path(folder) / "sweep.nc", 0
        command = [Path(sys.executable).with_name("ductlab"), "sweep", EXAMPLES / "paper.toml", "-o", output]
        process = psutil.Popen([*command, *(f"--vary={each}" for each in VARY)], stdout=subprocess.DEVNULL)
        with suppress(psutil.NoSuchProcess):
            while process.poll() is None:
                peak = max(peak, process.memory_info().rss)
                time.sleep(0.01)
        size = output.stat().st_size
    print(f"The file has {size / 1e6:.0f} MB, and the peak is {peak / 1e6:.0f} MB: {peak / size:.2f} times.")


if __name__ == "__main__":
    main()
