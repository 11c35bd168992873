"""Triangle meshes as files."""

import numpy as np

from gearcad.shapes.triangles import Triangles

_STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def stl_bytes(mesh: Triangles, name: str) -> bytes:
    """Binary STL, in millimetres."""
    records = np.zeros(len(mesh.faces), _STL_RECORD)
    records["corners"] = mesh.vertices[mesh.faces]
    corners = records["corners"].astype(float)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    records["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    header = f"gearcad {name}, millimetres".encode().ljust(80)
    return header + len(records).to_bytes(4, "little") + records.tobytes()
