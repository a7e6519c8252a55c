# The same requirements as pyproject.toml; tests/project/test_project.py holds the two together.
name: pcsrepro
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - cloudpickle>=3.0
  - highspy>=1.11
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - joblib>=1.4
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbformat>=5.10
  - numba>=0.61,<0.69
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - pillow>=10.1
  - platformdirs>=4.0
  - scipy>=1.15
  - seaborn>=0.13.2
  - tqdm>=4.66
  - pytest>=8.3
  - pytest-xdist>=3.8
  - pip
  - pip:
      - moocore>=0.3.2
      - pymoo>=0.6
      - -e .
