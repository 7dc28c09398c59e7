# The documentation site. `make docs` builds it into site/, where it needs neither a server nor a network.
site_name: calliope-like
site_description: One engine for Calliope, OSeMOSYS, MESSAGEix and energyRt models

# Any warning fails the build: a broken link or anchor, or a page that the navigation lacks.
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks:
  - docs/theme/repository_pages.py
  - docs/theme/math_reference.py
  - docs/theme/api_reference.py
exclude_docs: |
  *.py
  __pycache__/
# The math reference has a page for each topic, and each formulation's first page lists them.
not_in_nav: |
  /reference/*/
  /licence.md

theme:
  name: material
  font: false
  icon:
    logo: material/transmission-tower
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: blue grey
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue grey
  features: [content.code.copy, navigation.footer, navigation.indexes, search.highlight, toc.follow]
extra:
  generator: false
  # Unless a polyfill has "iframe-worker" in its name, the offline plugin loads one from the network.
  polyfills: [theme/iframe-worker.js]
extra_css: [theme/site.css]

plugins:
  - search:
      separator: '[\s\-,:!=\[\]()"`/.]+'
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            line_length: 90
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The anchors that GitHub gives to headings, so that a link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Home: index.md
  - Get started:
      - Install: install.md
      - Tutorial: tutorial.md
      - Glossary: glossary.md
  - Bring a model:
      - Calliope 0.7: calliope.md
      - Calliope 0.6: calliope-0.6.md
      - Calliope's development releases: calliope-older-releases.md
      - OSeMOSYS: osemosys.md
      - MESSAGEix: messageix.md
      - energyRt: energyrt.md
      - A MathProg model file: mathprog.md
      - Differences from each tool: differences.md
      - Published studies: studies.md
  - Write a model:
      - Model files: model-files.md
      - CSV files and workbooks: tables.md
      - Size limits: limits.md
  - Technologies:
      - technologies/README.md
      - Supply: technologies/supply.md
      - Demand: technologies/demand.md
      - Storage: technologies/storage.md
      - Conversion: technologies/conversion.md
      - Transmission: technologies/transmission.md
  - Plan ahead:
      - Pathways: pathways.md
      - Futures: futures.md
      - Limited foresight: foresight.md
  - Run it:
      - Command line: command-line.md
      - Python: python.md
      - Decomposition: decomposition.md
      - Sweeps: sweeps.md
      - Performance: performance.md
  - Read the results:
      - Results and files: results.md
      - Reports and plots: report.md
      - Troubleshooting: troubleshooting.md
  - Change the math:
      - Custom math: custom-math.md
      - The math language: math-language.md
      - Calliope's math: calliope-math.md
      - Typesetting: typesetting.md
  - API reference: api.md
  # math_reference.py adds the page of each formulation here.
  - Math reference:
      - reference/README.md
  - Development:
      - Contributing: contributing.md
      - Architecture: architecture.md
      - A formulation of your own: formulations.md
