format: jb-book
root: book/intro
parts:
  - caption: Chapters
    chapters:
      - file: book/multicomponent
  - caption: Reference
    chapters:
      - file: book/reference/library
      - file: book/reference/methods
      - file: book/reference/rerunning
