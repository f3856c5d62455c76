import { createContext } from 'preact';
import { useContext } from 'preact/hooks';

/** What the server would allow, and so which controls are shown. */
export const Rights = createContext({ canEdit: false, canRefresh: false });

export const useRights = () => useContext(Rights);
