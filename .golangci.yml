version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, misspell, nilerr, revive, unconvert, unparam, wastedassign]
  settings:
    errcheck:
      exclude-functions: # closing what was only read
        - (*os.File).Close
        - (io.ReadCloser).Close
        - (*github.com/xuri/excelize/v2.File).Close
        - (*github.com/xuri/excelize/v2.Rows).Close
    misspell:
      ignore-rules: [adresse, pièges, glossines, mouches, personnes, habitants, semestre, indicateurs, detectes, decembre] # French headings
    revive:
      rules:
        - name: exported
          arguments: [disable-stuttering-check]
        - name: package-comments
        - name: error-strings
        - name: indent-error-flow
        - name: receiver-naming
        - name: unreachable-code
        - name: unused-parameter
    staticcheck:
      dot-import-whitelist: # avo's instructions read as assembly
        - github.com/mmcloughlin/avo/build
        - github.com/mmcloughlin/avo/operand
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
