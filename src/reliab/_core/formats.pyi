from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

def numbered(names: list[Hashable], /) -> tuple[list[Hashable], NDArray[np.int32]]: ...
