# How a technology turns inputs into outputs.
#
# Inputs are converted to a common measure, "use", and use to outputs. Every single input or input group is tied to
# every single output or output group, so single commodities are complements and the members of a group are substitutes.
sets:
  mTechSlice:
    description: The slices in which a technology runs.
    dims: [tech, slice]
  mTechInpComm:
    description: A technology's main inputs.
    dims: [tech, comm]
  mTechOutComm:
    description: A technology's main outputs.
    dims: [tech, comm]
  mTechGroupComm:
    description: The members of each of a technology's groups.
    dims: [tech, group, comm]
  mvTechAct:
    description: Where a technology can be active.
    dims: [tech, region, year, slice]
  mvTechInp:
    description: Where a technology can take in a main input.
    dims: [tech, comm, region, year, slice]
  mvTechOut:
    description: Where a technology can give out a main output.
    dims: [tech, comm, region, year, slice]
  meqTechSng2Sng:
    description: Pairs of a single input, `comm`, and a single output, `commp`.
    dims: [tech, region, comm, commp, year, slice]
  meqTechGrp2Sng:
    description: Pairs of an input group and a single output.
    dims: [tech, region, group, comm, year, slice]
  meqTechSng2Grp:
    description: Pairs of a single input and an output group.
    dims: [tech, region, comm, group, year, slice]
  meqTechGrp2Grp:
    description: Pairs of an input group, `group`, and an output group, `groupp`.
    dims: [tech, region, group, groupp, year, slice]
  meqTechActSng:
    description: The single outputs, each of which measures activity.
    dims: [tech, comm, region, year, slice]
  meqTechActGrp:
    description: The output groups, each of which measures activity.
    dims: [tech, group, region, year, slice]
  meqTechShareInpLo:
    description: Inputs with a least share of their group.
    dims: [tech, region, group, comm, year, slice]
  meqTechShareInpUp:
    description: Inputs with a greatest share of their group.
    dims: [tech, region, group, comm, year, slice]
  meqTechShareOutLo:
    description: Outputs with a least share of their group.
    dims: [tech, region, group, comm, year, slice]
  meqTechShareOutUp:
    description: Outputs with a greatest share of their group.
    dims: [tech, region, group, comm, year, slice]

parameters:
  pTechCinp2use:
    description: Use obtained from one unit of a single input; in a simple plant, the efficiency.
    unit: use / commodity
    dims: [tech, comm, region, year, slice]
    default: 1
  pTechCinp2ginp:
    description: What one unit of an input adds to its group.
    unit: group input / commodity
    dims: [tech, comm, region, year, slice]
    default: 1
  pTechGinp2use:
    description: Use obtained from one unit of an input group.
    unit: use / group input
    dims: [tech, group, region, year, slice]
    default: 1
  pTechUse2cact:
    description: Activity that one unit of use sustains when it goes to this output.
    unit: activity / use
    dims: [tech, comm, region, year, slice]
    default: 1
  pTechCact2cout:
    description: Output from one unit of activity.
    unit: commodity / activity
    dims: [tech, comm, region, year, slice]
    default: 1
  pTechShareLo:
    description: Least share of a commodity in the plain sum of its group.
    unit: fraction
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechShareUp:
    description: Greatest share of a commodity in the plain sum of its group.
    unit: fraction
    dims: [tech, comm, region, year, slice]
    default: 1

variables:
  vTechAct:
    description: Activity of a technology.
    unit: activity
    foreach: [tech, region, year, slice]
    where: mvTechAct
    bounds: {min: 0}
    default: 0
  vTechInp:
    description: A main input to a technology.
    unit: commodity
    foreach: [tech, comm, region, year, slice]
    where: mvTechInp
    bounds: {min: 0}
    default: 0
  vTechOut:
    description: A main output of a technology.
    unit: commodity
    foreach: [tech, comm, region, year, slice]
    where: mvTechOut
    bounds: {min: 0}
    default: 0

functions:
  over_group:
    description: Sums `term` over those members of a technology's group for which `flow` exists.
    arguments: [flow, term]
    expression: sum(term, over=comm, where=mTechGroupComm AND flow)
  use_from_input:
    description: The use that a single input provides.
    expression: pTechCinp2use * vTechInp
  use_from_group:
    description: The use that an input group provides.
    expression: pTechGinp2use * over_group(vTechInp, pTechCinp2ginp * vTechInp)
  use_for_output:
    description: The use that a single output needs.
    expression: vTechOut / (pTechUse2cact * pTechCact2cout)
  use_for_group:
    description: The use that an output group needs.
    expression: over_group(vTechOut, use_for_output())

constraints:
  eqTechSng2Sng:
    description: A single input provides the use that a single output needs.
    foreach: [tech, region, comm, commp, year, slice]
    where: meqTechSng2Sng
    equations:
      - expression: use_from_input() == use_for_output()[comm=commp]
  eqTechGrp2Sng:
    description: An input group provides the use that a single output needs.
    foreach: [tech, region, group, comm, year, slice]
    where: meqTechGrp2Sng
    equations:
      - expression: use_from_group() == use_for_output()
  eqTechSng2Grp:
    description: A single input provides the use that an output group needs.
    foreach: [tech, region, comm, group, year, slice]
    where: meqTechSng2Grp
    equations:
      - expression: use_from_input() == use_for_group()
  eqTechGrp2Grp:
    description: An input group provides the use that an output group needs.
    foreach: [tech, region, group, groupp, year, slice]
    where: meqTechGrp2Grp
    equations:
      - expression: use_from_group() == use_for_group()[group=groupp]

  eqTechActSng:
    description: Each single output is in proportion to activity.
    foreach: [tech, comm, region, year, slice]
    where: meqTechActSng
    equations:
      - expression: vTechAct == vTechOut / pTechCact2cout
  eqTechActGrp:
    description: The outputs of a group divide the activity among themselves.
    foreach: [tech, group, region, year, slice]
    where: meqTechActGrp
    equations:
      - expression: vTechAct == over_group(vTechOut, vTechOut / pTechCact2cout)

  eqTechShareInpLo:
    description: An input makes up at least its share of the group.
    foreach: [tech, region, group, comm, year, slice]
    where: meqTechShareInpLo AND vTechInp
    equations:
      - expression: vTechInp >= pTechShareLo * over_group(vTechInp, vTechInp)
  eqTechShareInpUp:
    description: An input makes up at most its share of the group.
    foreach: [tech, region, group, comm, year, slice]
    where: meqTechShareInpUp
    equations:
      - expression: vTechInp <= pTechShareUp * over_group(vTechInp, vTechInp)
  eqTechShareOutLo:
    description: An output makes up at least its share of the group.
    foreach: [tech, region, group, comm, year, slice]
    where: meqTechShareOutLo AND vTechOut
    equations:
      - expression: vTechOut >= pTechShareLo * over_group(vTechOut, vTechOut)
  eqTechShareOutUp:
    description: An output makes up at most its share of the group.
    foreach: [tech, region, group, comm, year, slice]
    where: meqTechShareOutUp
    equations:
      - expression: vTechOut <= pTechShareUp * over_group(vTechOut, vTechOut)
