# Python, and the same pinned packages that ./run installs.
name: ffsd
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r workflow/envs/requirements.lock
