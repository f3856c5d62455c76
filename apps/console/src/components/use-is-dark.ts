import { useEffect, useState } from 'preact/hooks';

const scheme = matchMedia('(prefers-color-scheme: dark)');

export function useIsDark(): boolean {
  const [isDark, setIsDark] = useState(scheme.matches);
  useEffect(() => {
    const update = () => setIsDark(scheme.matches);
    scheme.addEventListener('change', update);
    return () => scheme.removeEventListener('change', update);
  }, []);
  return isDark;
}
