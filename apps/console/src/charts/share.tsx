import type { Series } from '@metricat/replies';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { exactly } from '../api/exactly';
import { asCsv, asCurl, asJson, asTarget } from './exports';
import type { Reading } from './reading';
import type { Subject } from './subject';

function download(name: string, type: string, content: string): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

interface Copy {
  label: string;
  text: string;
  isDone: boolean;
}

/** Browsers give the clipboard only to pages on HTTPS or localhost, so the text is also shown, selected. */
function Copied({ copy: { label, text, isDone }, onClose }: { copy: Copy; onClose: () => void }) {
  const area = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => area.current?.select(), [text]);
  return (
    <div class="copied">
      <p class="hint" role="status">
        {isDone ? `${label} is on the clipboard.` : `${label} is selected, for you to copy.`}
      </p>
      <button class="icon" aria-label="Close" onClick={onClose}>
        ×
      </button>
      <textarea ref={area} class="code" aria-label={label} readOnly rows={3} value={text} />
    </div>
  );
}

export function Share({ reading, subject }: { reading: Reading; subject: Subject }) {
  const [copied, setCopied] = useState<Copy>();
  const ofAllHosts = ({ metric }: Series) =>
    subject.selections.some((one) => Object.keys(one).length === 1 && one.metric === exactly(metric));

  async function copy(label: string, text: string): Promise<void> {
    const isDone =
      isSecureContext &&
      (await navigator.clipboard.writeText(text).then(
        () => true,
        () => false,
      ));
    setCopied({ label, text, isDone });
  }

  return (
    <>
      <div class="share">
        <div role="group" aria-label="Download">
          <span class="muted">Download</span>
          <button onClick={() => download('metricat.csv', 'text/csv', asCsv(reading))}>CSV</button>
          <button onClick={() => download('metricat.json', 'application/json', asJson(reading))}>JSON</button>
        </div>
        <div role="group" aria-label="Copy as">
          <span class="muted">Copy as</span>
          <button onClick={() => void copy('The target', asTarget(reading, ofAllHosts))}>
            Grafana target
          </button>
          <button onClick={() => void copy('The command', asCurl(reading))}>curl</button>
        </div>
      </div>
      {copied && <Copied copy={copied} onClose={() => setCopied(undefined)} />}
    </>
  );
}
