"""Other programs run as black boxes, each in an environment of its own under build/."""

import subprocess
import venv
from pathlib import Path

BUILD = Path(__file__).parent.parent / "build"


def peer_python(package, version):
    """An interpreter that has the package. It is installed on first use."""
    folder = BUILD / package
    if not (folder / "installed").exists():
        venv.create(folder, with_pip=True)
        subprocess.run([folder / "bin" / "pip", "install", "--quiet", f"{package}=={version}"], check=True)
        (folder / "installed").touch()
    return folder / "bin" / "python"
