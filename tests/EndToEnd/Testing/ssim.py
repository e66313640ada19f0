"""Prints scikit-image's SSIM, with the settings of Wang et al., for each frame of two files of raw luma.

    ssim.py REFERENCE DISTORTED WIDTH HEIGHT DEPTH
"""

import sys

import numpy
from skimage.metrics import structural_similarity


def main(paths: list[str], width: int, height: int, depth: int) -> None:
    clips = [numpy.fromfile(path, "<u2" if depth > 8 else "u1").reshape(-1, height, width).astype(float) for path in paths]
    peak = 2**depth - 1
    for pair in zip(*clips):
        print(structural_similarity(*pair, gaussian_weights=True, sigma=1.5, use_sample_covariance=False, data_range=peak))


if __name__ == "__main__":
    main(sys.argv[1:3], int(sys.argv[3]), int(sys.argv[4]), int(sys.argv[5]))
