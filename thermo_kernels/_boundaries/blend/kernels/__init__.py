"""The kernels that find a true mixture's wet state on its fitted surface. Start reading at `contract_entries`."""
