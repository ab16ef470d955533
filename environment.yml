name: aba-explorer
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.18
  - charset-normalizer>=3.3
  - ipykernel>=6.17,!=7.0.*,!=7.1.*,!=7.2.*,!=7.3.*
  - ipython>=7.34
  - ipywidgets>=8.1
  - jupyter_client>=7.4.9
  - jupyter_core>=5.7
  - jupyter_server>=2.14
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbformat>=5.10.4
  - numpy>=2.0
  - python-calamine>=0.5
  - python-dateutil>=2.9
  - scipy>=1.13
  - tornado>=6.4
  - traitlets>=5.7.1
  - pip
  - pip:
      # conda-forge may not have this version yet.
      - voila>=0.5.13,<0.6
      - --editable .
