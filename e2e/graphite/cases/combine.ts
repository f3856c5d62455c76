export const TARGETS = [
  'sumSeries(lab.*.cpu.*)',
  'sum(lab.web1.cpu.user, lab.db1.net.*, lab.nothing)',
  'sumSeries(lab.mixed.load.*)',
  'sumSeries(lab.mixed.load.{fast,medium})',
  'sumSeries(sumSeries(lab.mixed.load.*), lab.web2.cpu.user)',
];
