# Integer decisions, on top of `base`. Apply with `config.init.extra_math: [milp]`.

import:
  - milp/purchase.yaml
  - milp/commitment.yaml
  - milp/async_flow.yaml
