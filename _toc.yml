format: jb-book
root: book/intro
parts:
  - caption: Chapters
    chapters:
      - file: book/multicomponent
      - file: book/standby
      - file: book/parallel_burr
      - file: book/mixed_system
  - caption: Reference
    chapters:
      - file: book/reference/library
      - file: book/reference/methods
      - file: book/reference/rerunning
