export const ROOT = '1.3.6.1.4.1.32473.20';
