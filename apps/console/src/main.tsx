import './api/no-eval';
import { render } from 'preact';
import './styles/base.css';
import './styles/layout.css';
import './styles/components.css';
import './styles/search.css';
import './styles/charts.css';
import './styles/explore.css';
import './styles/sources.css';
// After the shared styles, which each page's own override.
import { App } from './app/app';

render(<App />, document.getElementById('app') ?? document.body);
