const keys = {
  '+': zoom => zoom.scale(0.5),
  '=': zoom => zoom.scale(0.5),
  '-': zoom => zoom.scale(2),
  ArrowLeft: zoom => zoom.pan(-0.25),
  ArrowRight: zoom => zoom.pan(0.25),
  0: zoom => zoom.follow(),
  Escape: zoom => zoom.follow(),
};

export const ZOOM_HELP = 'Drag to zoom, double-click to reset';
export const ZOOM_KEYS = 'Keys on a chart: + − ← → 0';

/** Lets the mouse and the keyboard move a zoom from one chart. The plain wheel is left to scroll the page. */
export function addGestures(plot, element, zoom) {
  const timeAt = pixel => plot.openTime().timeAt(plot.posToVal(pixel, 'x'));
  plot.hooks.setSelect = [
    () => {
      const { left, width } = plot.select;
      if (width > 4 && plot.cursor.event) zoom.pin(timeAt(left), timeAt(left + width));
      plot.setSelect({ width: 0, height: 0 }, false);
    },
  ];
  plot.over.addEventListener('dblclick', () => zoom.follow());
  plot.over.addEventListener(
    'wheel',
    event => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const [[from, to], time] = [zoom.range, timeAt(event.clientX - plot.over.getBoundingClientRect().left)];
      zoom.scale(Math.exp(Math.max(Math.min(event.deltaY, 30), -30) / 100), Math.min((time - from) / (to - from), 1));
    },
    { passive: false },
  );
  element.tabIndex = 0;
  element.addEventListener('keydown', event => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key](zoom);
  });
}
