"""Build with: python setup.py build_ext --inplace"""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import setup

import twt_bnb

# Cython finds twt_bnb/embed.pxd in the folder that holds the package.
setup(ext_modules=cythonize("depth_first.pyx", include_path=[str(Path(twt_bnb.__file__).parents[1])]))
