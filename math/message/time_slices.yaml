# Slices of a year: their hierarchy, their lengths and their order.
functions:
  slices_total:
    description: The length of the slices that one tier puts under a parent.
    expression: sum(duration_time, over=time, where=map_temporal_hierarchy)
  slices_misfit:
    description: By how much those slices miss the length of their parent.
    expression: abs(slices_total() - duration_time[time=time_parent])

sets:
  map_temporal_hierarchy:
    description: The tier and the parent of each slice.
    dims: [lvl_temporal, time, time_parent]
  map_time:
    description: The slices that each slice contains, at any depth and itself included.
    dims: [time_parent, time]
  time_relative:
    description: Slices whose flows are weighted by the length of the slice of the activity.
    dims: [time]
  map_time_period:
    description: The slice that follows each one on a tier. The last is followed by the first.
    dims: [lvl_temporal, time, time_next]
    where: >-
      time_order != 0 AND time_order[time=time_next] != 0
      AND (time_order + 1 == time_order[time=time_next]
      OR (time_order == max(time_order, over=time) AND time_order[time=time_next] == 1))
  is_divided:
    description: The slices that a tier divides.
    dims: [lvl_temporal, time_parent]
    where: map_temporal_hierarchy
  is_divided_last:
    description: The last of those, which is the only one at which MESSAGEix stops for wrong lengths.
    dims: [lvl_temporal, time_parent]
    where: >-
      is_divided AND position(lvl_temporal) == max(position(lvl_temporal), over=[lvl_temporal, time_parent],
      where=is_divided)
      AND position(time_parent) == max(position(time_parent), over=time_parent, where=is_divided)

parameters:
  duration_time:
    description: The length of a slice as a share of the year.
    unit: 1
    dims: [time]
    default: 0
    where: time == 'year'
    equations:
      - expression: 1
  time_order:
    description: The place of a slice in the sequence of its tier, from 1.
    unit: 1
    dims: [lvl_temporal, time]
    default: 0
  duration_time_rel:
    description: The weight of an activity in one slice in the flows of another.
    unit: 1
    dims: [time, time_act]
    default: 1
    where: time_relative
    equations:
      - expression: if(map_time[time_parent=time, time=time_act], duration_time[time=time_act] / duration_time)

checks:
  slices_fill_their_parent:
    message: The duration_time of the slices under a parent must add up to the parent's.
    foreach: [lvl_temporal, time_parent]
    where: is_divided_last AND slices_misfit() > 1e-6
    show: [slices_total(), 'duration_time[time=time_parent]']
  other_slices_fill_their_parent:
    message: The duration_time of the slices under a parent does not add up to the parent's.
    errors: warn
    foreach: [lvl_temporal, time_parent]
    where: is_divided AND NOT is_divided_last AND slices_misfit() > 1e-6
    show: [slices_total(), 'duration_time[time=time_parent]']
