import './api/no-eval';
import { render } from 'preact';
import { App } from './app/app';
import './styles/base.css';
import './styles/layout.css';
import './styles/components.css';
import './styles/pages.css';

render(<App />, document.getElementById('app') ?? document.body);
