// Appended to a report. It leaves a list of the page's faults in the element `#faults`.
addEventListener("load", () => {
  const faults = [];
  const luminance = (colour) => {
    const [r, g, b] = colour.match(/[\d.]+/g).map((c) => ((c / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  };
  const paper = luminance(getComputedStyle(document.body).backgroundColor);
  const contrast = (colour) => {
    const ink = luminance(colour);
    return (Math.max(ink, paper) + 0.05) / (Math.min(ink, paper) + 0.05);
  };
  const pictures = [...document.querySelectorAll("svg")];
  if (pictures.length === 0) faults.push("there are no pictures");
  if (document.querySelector("img, b") || window.injected) faults.push("a name became markup");
  if (performance.getEntriesByType("resource").length > 0) faults.push("the page fetches something");
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  for (const text of document.querySelectorAll("p, td, figcaption, a")) {
    if (contrast(getComputedStyle(text).color) < 4.5) faults.push(`faint text: ${text.textContent}`);
  }
  for (const picture of pictures) {
    const frame = picture.getBoundingClientRect();
    if (luminance(getComputedStyle(picture.querySelector("rect")).fill) !== paper) faults.push("a picture has other paper");
    for (const text of picture.querySelectorAll("text")) {
      const box = text.getBoundingClientRect();
      const isInside = box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom;
      if (box.width > 0 && !isInside) faults.push(`clipped label: ${text.textContent}`);
      if (contrast(getComputedStyle(text).fill) < 4.5) faults.push(`faint label: ${text.textContent}`);
    }
  }
  const links = [...document.querySelectorAll("a[download]")];
  if (links.length !== pictures.length) faults.push("a picture cannot be saved");
  for (const link of links) {
    const source = decodeURIComponent(link.href.replace("data:image/svg+xml,", ""));
    const saved = new DOMParser().parseFromString(source, "image/svg+xml");
    if (saved.querySelector("parsererror") || !saved.querySelector("text")) faults.push(`${link.download} is not a picture`);
  }
  const result = document.createElement("pre");
  result.id = "faults";
  result.textContent = JSON.stringify({ faults, dark: paper < 0.5 });
  document.body.append(result);
});
