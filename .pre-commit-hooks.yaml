- id: forth-lsp
  name: forth-lsp check
  description: Reports stack faults in Forth files.
  entry: forth-lsp check --force-exclude
  language: python
  files: (?i)\.(fs|fth|4th|f|frt|fr|forth|sf|zf)$
  # One process, so that a project is loaded once.
  require_serial: true
