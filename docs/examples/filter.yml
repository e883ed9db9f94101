# A GitHub Actions workflow for a repository that holds rules, captures and the example Makefile.
# Copy it to .github/workflows/, and put the package from `make deb` into packages/.
name: filter

on: [push, pull_request]

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - name: Install nfasieve
        run: apt-get update && apt-get install -y ./packages/nfasieve_*.deb
      - name: Build and prove the filter, within its budgets
        run: make -j2
      - name: Simulate it
        run: make simulate
      - name: Check it against the traffic
        run: make drift CAPTURE=test.pcap
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: filter
          path: |
            filter/report.*
            filter/software.rules
            filter/design
