// The package has no types. Its class is that of the Web Audio API.
declare module 'audio-buffer' {
  export default AudioBuffer;
}
