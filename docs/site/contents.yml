root: README
subtrees:
  - caption: Jobs
    entries:
      - file: docs/fits
      - file: docs/predictive
      - file: docs/samples
      - file: docs/sbc
  - caption: Course
    entries:
      - glob: notebooks/*
      - file: docs/glossary
      - file: docs/instructors
  - caption: Reference
    entries:
      - file: docs/reading-the-plots
      - file: docs/widget
      - file: docs/inputs
      - file: docs/api
      - file: docs/teaching
      - file: docs/site/docstrings
      - file: docs/limits
  - caption: Method and evidence
    entries:
      - file: docs/method
      - file: docs/chains
      - file: docs/reproduction
      - file: docs/performance
      - file: docs/contributing
