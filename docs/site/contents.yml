root: README
subtrees:
  - caption: Guides
    entries:
      - file: docs/fits
      - file: docs/chains
      - file: docs/predictive
      - file: docs/samples
      - file: docs/sbc
      - file: docs/reading-the-plots
      - file: docs/widget
  - caption: Course
    entries:
      - glob: notebooks/*
      - file: docs/glossary
      - file: docs/reproduction
      - file: docs/instructors
  - caption: Reference
    entries:
      - file: docs/inputs
      - file: docs/api
      - file: docs/teaching
      - file: docs/site/docstrings
      - file: docs/limits
      - file: docs/contributing
  - caption: Validation
    entries:
      - file: docs/validation/index
      - file: docs/validation/band
      - file: docs/validation/chains
      - file: docs/validation/fits
      - file: docs/validation/predictive
      - file: docs/validation/samples
      - file: docs/validation/sbc
      - file: docs/validation/paper
      - file: docs/validation/performance
      - file: docs/validation/widget
