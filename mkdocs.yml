site_name: pipebed
site_description: Finite-element analysis and code checks for buried pipelines
site_dir: build/site
use_directory_urls: false

theme:
  name: material
  font: false
  palette:
    primary: blue grey
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight, toc.integrate]
extra_css: [site.css]

plugins: [search]

markdown_extensions:
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      # The anchors that GitHub gives the same headings.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

not_in_nav: verification/*

nav:
  - Start:
      - Overview: index.md
      - Tutorial: tutorial.md
      - Gallery of examples: gallery.md
      - Glossary: glossary.md
  - How to:
      - An embankment: how_to/embankment.md
      - A tunnel: how_to/tunnel.md
      - A fault crossing: how_to/fault.md
      - Upheaval buckling: how_to/upheaval.md
      - A free span: how_to/free_span.md
      - A station with a branch: how_to/station.md
      - An HDD as drilled: how_to/as_drilled.md
      - From CPT and KMZ: how_to/site_files.md
      - Choose a law and a code: how_to/law_and_code.md
      - From Ple4Win or CAESAR II: how_to/other_programs.md
  - Beam analysis:
      - beam.md
      - soil.md
      - cpt.md
      - movement.md
      - history.md
      - fittings.md
      - branches.md
  - Checks and codes:
      - verdict.md
      - codes.md
      - fatigue.md
      - polyethylene.md
  - Other kinds of case:
      - hdd.md
      - hdd_north_america.md
      - crossing.md
      - ring.md
      - flexible_pipe.md
      - simplified.md
      - pgd_screening.md
  - Input and output:
      - workbench.md
      - input.md
      - case_reference.md
      - output.md
      - sweep.md
      - python.md
  - Background:
      - verification.md
      - limits.md
      - theory.md
      - references.md
      - performance.md
      - upgrading.md
      - development.md
