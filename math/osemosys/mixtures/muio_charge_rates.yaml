# Fits standard/charge_rates.yaml to MUIO, where a rate that the data does not give is not limited.

parameters:
  StorageMaxChargeRate.default: .inf
  StorageMaxDischargeRate.default: .inf

constraints:
  SC5_MaxChargeConstraint.where: is_limit(StorageMaxChargeRate)
  SC6_MaxDischargeConstraint.where: is_limit(StorageMaxDischargeRate)
