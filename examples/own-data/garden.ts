export interface Plant {
  readonly id: number;
  readonly name: string;
  readonly bedId: number;
}

export interface Bed {
  readonly id: number;
  readonly name: string;
}

const beds: readonly Bed[] = [
  { id: 1, name: 'South wall' },
  { id: 2, name: 'Hedge' },
];
const plants: readonly Plant[] = [
  { id: 1, name: 'Raspberry', bedId: 1 },
  { id: 2, name: 'Blackberry', bedId: 2 },
  { id: 3, name: 'Loganberry', bedId: 1 },
];

/** Stands for a database or a REST service: each call is a round trip. */
export class Garden {
  roundTrips = 0;

  async plants(): Promise<readonly Plant[]> {
    this.roundTrips++;
    return plants;
  }

  async beds(ids: readonly number[]): Promise<(Bed | undefined)[]> {
    this.roundTrips++;
    return ids.map((id) => beds.find((bed) => bed.id === id));
  }
}
