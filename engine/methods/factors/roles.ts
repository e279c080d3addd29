import type { Role } from '../../contract/roles';

export const foldRole: Role = {
  label: 'Fold',
  help: 'Labels that fix the cross-validation split. Leave empty to split at random.',
  accepts: 'any',
  advanced: true,
};
