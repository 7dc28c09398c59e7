# Investment in several steps, years apart, each with its own operation. See docs/pathways.md.
# Apply with `config.init.extra_math: [pathways]`.

import:
  - pathways/steps.yaml
  - pathways/capacity.yaml
  - pathways/costs.yaml
  - report_pathways.yaml

add_dimensions:
  investsteps:
    weights: investstep_weights

settings:
  foresight:
    dimension: investsteps
    from_all_years: [investstep_years]
