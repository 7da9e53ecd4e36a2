"""The type of array that most of the analysis works on."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
