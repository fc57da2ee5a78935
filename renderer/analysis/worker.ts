// The entry point of a document's worker thread.
import { expose } from 'comlink'
import { ModelAnalysis } from './model-analysis'

expose(new ModelAnalysis())
