"""Has tshark read captures of the lrwpan example and of whole runs.

Usage: check_pcap.py PATH-TO-LRWPAN PATH-TO-BETTINET
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

WORKLOADS = [
    "--workload=star --senders=8 --rounds=5 --payload=116",
    "--workload=hex --width=4 --height=4 --distance=40 --rounds=2 --payload=2",
    "--workload=hidden --distance=40 --rounds=2 --radio=cc2420 --mac=lpl",
]
RUNS = [
    "--hex 8x8 --field blobs --ticks 10",
    "--hex 4x4 --field noise --ticks 3 --mac lpl --protocol contour",
]
FIELDS = ["frame.time_epoch", "frame.protocols", "wpan.fcs_ok", "frame.comment", "_ws.expert.severity"]


def check_capture(path: Path) -> list[tuple[float, str]]:
    """Returns the time and the comment of each frame."""
    columns = [argument for field in FIELDS for argument in ("-e", field)]
    command = ["tshark", "-r", str(path), "-T", "fields", *columns]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    latest = 0.0
    frames = []
    for line in lines:
        time, protocols, fcs_is_right, comment, severities = line.split("\t")
        assert float(time) >= latest, line
        latest = float(time)
        assert protocols in ("wpan", "wpan:data"), line
        assert fcs_is_right in ("1", "True"), line
        assert comment, line
        # Wireshark lists a comment among its findings, with the severity 0x100000.
        assert set(severities.split(",")) <= {"", "1048576"}, line
        frames.append((latest, comment))
    return frames


def check_run(bettinet: str, flags: str, folder: Path) -> None:
    command = [bettinet, "run", *flags.split(), "--radio=cc2420", "--period=1h", "--pcap", "--json"]
    summary = json.loads(subprocess.check_output([*command, "--engine=sim", "--force", f"--out={folder}"]))
    after_init = [comment for time, comment in check_capture(folder / "radio.pcapng") if time >= 3600]
    assert len(after_init) == summary["transmissions"] > 0
    assert set(after_init) == {"mac-ack", *summary["by_kind"]}
    print(f"{len(after_init)} frames are right: run {flags}")


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "radio.pcapng"
        for flags in WORKLOADS:
            result = json.loads(subprocess.check_output([sys.argv[1], *flags.split(), f"--pcap={path}"]))
            frames = len(check_capture(path))
            assert frames == result["transmissions"] + result["acks"] > 0
            print(f"{frames} frames are right: {flags}")
        for flags in RUNS:
            check_run(sys.argv[2], flags, Path(folder) / "run")


if __name__ == "__main__":
    main()
